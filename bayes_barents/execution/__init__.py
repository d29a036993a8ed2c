"""Compiling programs, and running the many pieces of a job: on threads, or on a cluster."""
