"""The web app: its TypeScript sources, how they are built, and how the result is served."""
