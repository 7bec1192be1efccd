"""The example lab. Its people and data are fictional, and made through the real services."""
