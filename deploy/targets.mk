.PHONY: image-test

# Needs root, buildah and debootstrap, but no container engine or image registry.
image-test: install
	deploy/build-image.sh
	PYTHONPATH="tests:$$PYTHONPATH" $(BIN)/python tests/deploy/serve_from_image.py
