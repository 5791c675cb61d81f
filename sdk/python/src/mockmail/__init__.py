"""Simulates five e-mail vendors in your tests."""
