"""The lab's scope of accreditation: its editions, and the U achieved against each CMC."""
