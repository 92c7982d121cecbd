<?xml version="1.0" encoding="UTF-8"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <networkStructure>
  <nodes coordinatesType="pixel">
   <node id="A"><coordinates><x>0</x><y>0</y></coordinates></node>
   <node id="B"><coordinates><x>300</x><y>0</y></coordinates></node>
   <node id="C"><coordinates><x>300</x><y>400</y></coordinates></node>
   <node id="Dé"><coordinates><x>0</x><y>400</y></coordinates></node>
  </nodes>
  <links>
   <link id="L1"><source>A</source><target>B</target><setupCost>9.0</setupCost></link>
   <link id="L2"><source>B</source><target>A</target></link>
   <link id="L3"><source>B</source><target>C</target></link>
   <link id="L4"><source>C</source><target>Dé</target></link>
  </links>
 </networkStructure>
 <demands>
  <demand id="D1"><source>A</source><target>C</target><demandValue>5.0</demandValue></demand>
  <demand id="D2"><source>A</source><target>C</target><demandValue>2.5</demandValue></demand>
  <demand id="D3"><source>Dé</source><target>C</target><demandValue>1.0</demandValue></demand>
  <demand id="D4"><source>B</source><target>Dé</target><demandValue>0.5</demandValue></demand>
 </demands>
</network>
