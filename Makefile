PYTHON ?= python3
CORES ?= all
RUN = .venv/bin/python -m

.PHONY: figures smoke test report verify benchmark slurm-test

figures: .venv/ready
	$(RUN) snakemake --cores $(CORES)

smoke: .venv/ready
	$(RUN) snakemake --cores $(CORES) --configfile config/smoke.yaml

test: .venv/ready
	OPENBLAS_NUM_THREADS=1 $(RUN) pytest --numprocesses 2 --dist loadgroup

report: figures
	$(RUN) snakemake --report report.html

verify: .venv/ready
	$(RUN) verification

benchmark: .venv/ready
	-$(RUN) pip install --quiet --no-build-isolation --constraint envs/requirements.lock --editable ".[benchmark]"
	$(RUN) benchmarks

slurm-test: .venv/ready
	tests/slurm/run.sh

.venv/ready: envs/requirements.lock pyproject.toml
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "rpsfix needs Python 3.11 or later; set PYTHON")'
	test -x .venv/bin/pip || $(PYTHON) -m venv .venv
	$(RUN) pip install --quiet --requirement envs/requirements.lock
	$(RUN) pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@
