"""From Python's bytecode to one piece of machine code, by way of numba's passes.

A function is specialised for the types of its arguments: `folding` settles what those decide,
`fusing` joins generators to their loops, numba infers the other types with `calls` and `members`
answering for objects, and `lowering` emits all the functions into one library.
"""
