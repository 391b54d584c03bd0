"""One function for each command. `pfetool` itself exports them."""
