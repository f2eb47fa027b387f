"""The data types: an instance, a certificate, and the output for programs."""
