"""Matrix, Series and Family, and the exact algebra of series behind them."""
