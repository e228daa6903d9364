"""The XSDs, installed as package data."""
