"""The blocks that a matrix is made of, and the routes from them to its terms."""
