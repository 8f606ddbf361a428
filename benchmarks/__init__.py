"""Measurements of speed, memory and accuracy. Run them from the checkout: python -m benchmarks.FOLDER.NAME"""
