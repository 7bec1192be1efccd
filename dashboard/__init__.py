"""The first page: what each role has to attend to, the first-run checklist, and the search box."""
