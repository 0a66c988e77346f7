from windstudy.spec.loading import input_notes  # noqa: F401
