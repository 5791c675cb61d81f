"""The code of scripts/dist. It needs only Python's standard library, Go and npm."""
