"""Readers and writers of instances, solutions, graph files and solver models."""
