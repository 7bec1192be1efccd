"""One installation: its data folder, environment, logs and start."""
