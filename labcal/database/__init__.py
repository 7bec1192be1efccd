"""What each database needs in order to answer quickly."""
