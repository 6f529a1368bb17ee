# `source run.sh paper/pvalues --data FILE ...` calls main(data=FILE, ...) in paper/pvalues.py.
#
# Why the rules use `shell:` and this file, and not Snakemake's `script:`. With `script:`, a mere
# `touch` of the script repeats the simulation, and each job takes about 0.3 s longer to start.
# Our rules put a digest of the code in `params.code` instead.
#
# The file is sourced, and hands the arguments to Python on standard input, because the system
# limits the size of a program's arguments. A large grid would pass that limit.
#
# The paths come from the environment: in a rule's text, moving a folder would count as a change.

# Keeps glibc from handing each freed array back to the system, and paying to fault it in again.
export MALLOC_MMAP_MAX_=0 MALLOC_TRIM_THRESHOLD_=4000000000
# A job has one core. Idle BLAS threads would only spin.
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1

root=${SPARSEDEP_RUN%/scripts/run.sh}
if [ -d "$root/src" ]; then # a checkout runs its own library
    export PYTHONPATH="$root/src${PYTHONPATH:+:$PYTHONPATH}"
    if [ "${CONDA_PREFIX:-}" != "$SPARSEDEP_CONDA" ]; then # --use-conda has activated its own
        SPARSEDEP_PYTHON=$CONDA_PREFIX/bin/python
    fi
fi
printf '%s\0' "$root" "$@" | "$SPARSEDEP_PYTHON" -P -m sparsedep.study.job
