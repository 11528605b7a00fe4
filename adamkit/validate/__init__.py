"""The conformance checks of a whole study: in a build, or on anyone's folder."""
