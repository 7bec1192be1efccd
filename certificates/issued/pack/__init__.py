"""The auditor's pack: a certificate and all its evidence, in one ZIP."""
