"""What weekly forecasts need from training, and a backtest of each method."""

from training.forecasting.fit import backtest_rows, fit_forecast

__all__ = ["backtest_rows", "fit_forecast"]
