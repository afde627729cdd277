"""A module for speech-dispatcher, through which screen readers such as Orca speak."""
