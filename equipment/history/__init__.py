"""What follows from an item's history: its status, due dates and validity as a standard."""
