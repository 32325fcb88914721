#!/bin/bash
# Fuses a refinement on four nodes. Submit it from the RELION project's folder, which every node must see.
#SBATCH --job-name=fusionbridge
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=32
#SBATCH --mem=32G
#SBATCH --time=01:00:00

# Load your site's Open MPI first. For MPICH, use --mpi=pmi2 in place of --mpi=pmix.
srun --mpi=pmix --cpus-per-task="$SLURM_CPUS_PER_TASK" \
    fusionbridge fuse Refine3D/job012 --saxs curve.dat --out Fused --mpi
