"""The Python interface. Each function imports what it needs, so that `import rpsfix` stays quick."""
