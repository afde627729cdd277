"""Learners whose fitted state is plain arrays. Predicting needs only NumPy; scikit-learn is for fitting."""
