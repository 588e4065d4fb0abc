"""Write a formula once; run it under NumPy, in a compiled loop, or differentiated."""
