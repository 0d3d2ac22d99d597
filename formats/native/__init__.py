"""The documents that netgap writes and reads back."""
