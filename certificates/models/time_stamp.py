from django.db import models

from labcal.models import Audited, StoredFile


class TimeStamp(Audited):
    """What came of asking an authority to stamp a certificate's seal.

    Without a `fault`, the stamp is in the issued PDF. With one, that PDF has none and never
    changes: a stamp that comes later is in `copy`.
    """

    certificate = models.OneToOneField(
        "certificates.Certificate", models.PROTECT, related_name="time_stamp"
    )
    fault = models.TextField(blank=True, help_text="Why the issued PDF has no time stamp.")
    timed_out_at = models.DateTimeField(null=True, blank=True, db_index=True)
    stamped_at = models.DateTimeField(null=True, blank=True)
    authority = models.TextField(blank=True)
    copy = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )

    def __str__(self) -> str:
        return f"Time stamp for {self.certificate}"

    def get_absolute_url(self) -> str:
        return self.certificate.get_absolute_url()
