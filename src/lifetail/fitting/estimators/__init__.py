"""The estimators behind ``fit(method=...)`` that maximise nothing, one a file."""
