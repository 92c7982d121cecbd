graph [
  label "A ring, made up"
  node [ id 0 label "West" Longitude 0.0 Latitude 0.0 ]
  node [ id 1 label "None" hyperedge 1 ]
  node [ id 2 label "East" Longitude 2.0 Latitude 0.0 ]
  node [ id 3 label "East" Longitude 2.0 Latitude 1.0 ]
  edge [ source 0 target 1 ]
  edge [ source 1 target 0 ]
  edge [ source 1 target 2 ]
  edge [ source 2 target 3 ]
  edge [ source 3 target 3 ]
  edge [ source 3 target 0 length 300 ]
]
