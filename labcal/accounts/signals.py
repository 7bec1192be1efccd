from django.dispatch import Signal

# Sent with `actor` and `user` inside the transaction, for apps that hand out secrets of their own.
access_ended = Signal()
