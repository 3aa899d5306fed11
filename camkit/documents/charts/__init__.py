"""Results as charts, and as the tables of numbers behind them. Drawing them belongs to `exports.pictures`."""
