# The versions of requirements.lock for Python 3.11; a test keeps the two in step.
name: rpsfix
channels: [conda-forge]  # not "nodefaults" too: conda may fetch it as a channel, which a mirror lacks
dependencies:
  - python=3.11
  - pip
  - pip:
      - click==8.5.1
      - matplotlib==3.11.2
      - numba==0.68.1
      - numpy==2.4.6
      - pandas==3.1.2
      - psutil==7.2.2
      - pydantic==2.14.4
      - pygments==2.21.0
      - pyyaml==6.0.5
      - scipy==1.17.1
      - snakemake==9.27.1
      - snakemake-interface-logger-plugins==2.1.0
      - threadpoolctl==3.8.0
      - tqdm==4.70.2
