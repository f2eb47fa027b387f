"""The app: one request handler, a local server for it, and the files that the browser runs."""
