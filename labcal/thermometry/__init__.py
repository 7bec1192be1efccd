"""Reference functions of thermometers, for the engine's models and for calibration curves."""
