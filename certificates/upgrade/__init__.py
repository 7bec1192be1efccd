"""Finding the certificates that release 1 may have got wrong."""
