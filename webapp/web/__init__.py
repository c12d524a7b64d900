"""The Flask application: routes, view models and HTTP. It stores nothing."""
