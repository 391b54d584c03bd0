"""The bridge to the OEIS: the service, the dump, the catalogue, and comparing with them."""
