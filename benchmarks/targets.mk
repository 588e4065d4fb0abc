.PHONY: bench

$(VENV)/bench-installed: $(VENV)/installed
	$(BIN)/pip install --quiet --only-binary heyoka --editable '.[bench]'
	touch $@

bench: $(VENV)/bench-installed
	$(BIN)/python benchmarks/run.py $(PARTS)
