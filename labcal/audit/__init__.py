"""Writing the audit trail, and verifying it."""
