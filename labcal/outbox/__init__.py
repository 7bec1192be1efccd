"""All that LabCal sends to other servers. It is stored first, and no worker waits for it."""
