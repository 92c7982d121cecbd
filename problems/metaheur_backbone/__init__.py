"""Backbone design with protection against failures, and capacity sold in modules."""
