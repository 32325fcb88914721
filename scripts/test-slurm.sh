#!/usr/bin/env bash
# Submits examples/slurm.sbatch to a Slurm cluster of four nodes, which all run on this machine, and compares its maps
# with a single process's. It needs root. The cluster has namespaces of its own: loopback is its only network, and all
# of its processes end with this script.
#
#   FUSIONBRIDGE_ENGINE   a folder that "dotnet publish src/FusionBridge.Cli" wrote; without it one is published
#
# Debian's packages for it: slurm-wlm munge libpmix-dev openmpi-bin iproute2 python3-mrcfile
set -euo pipefail
python=${PYTHON:-/usr/bin/python3}
repository=$(cd "$(dirname "$0")/.." && pwd)

if [[ ${1:-} != --inside ]]; then
    if ((EUID != 0)) || ! command -v slurmctld >/dev/null; then
        echo "error: Install the packages that $0 lists at its top, and run it as root." >&2
        exit 2
    fi
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    [[ -n ${FUSIONBRIDGE_ENGINE:-} ]] || dotnet publish "$repository/src/FusionBridge.Cli" -c Release -o "$work/engine"
    PATH=$(cd "${FUSIONBRIDGE_ENGINE:-$work/engine}" && pwd):$PATH \
        unshare --net --uts --ipc --pid --mount-proc --fork --kill-child "$0" --inside "$work"
    exit
fi

cd "$2"
hostname localhost
ip link set lo up
# With 127.0.0.1 alone, getaddrinfo takes the machine for one without IPv4.
ip address add 127.0.0.2/8 dev lo

# The nodes claim what the example asks for, whatever this machine has.
export SLURM_CONF=$PWD/slurm.conf
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$PWD/munge.socket
StateSaveLocation=$PWD/state
SlurmctldPidFile=$PWD/slurmctld.pid
SlurmctldLogFile=$PWD/slurmctld.log
SlurmdSpoolDir=$PWD/%n
TmpFS=$PWD/%n
SlurmdPidFile=$PWD/%n.pid
SlurmdLogFile=$PWD/%n.log
SlurmdParameters=config_overrides
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
NodeName=node[1-4] NodeHostname=localhost NodeAddr=127.0.0.1 Port=[17001-17004] CPUs=32 RealMemory=32768
PartitionName=all Nodes=ALL Default=YES
END
mkdir state node{1..4}
mungekey --create --keyfile munge.key
munged --force --key-file "$PWD/munge.key" --socket "$PWD/munge.socket" --pid-file "$PWD/munge.pid" \
    --log-file "$PWD/munge.log" --seed-file "$PWD/munge.seed"
slurmctld
for node in node{1..4}; do
    slurmd -N "$node"
done

"$python" "$repository/scripts/small_case.py" make project
cd project
fusionbridge fuse Refine3D/job012 --saxs curve.dat --out Alone >/dev/null

# Between nodes, Open MPI leaves out loopback unless it is told to use it.
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,tcp OMPI_MCA_btl_tcp_if_include=lo PMIX_MCA_gds=hash
if ! timeout 300 sbatch --wait --output job.log "$repository/examples/slurm.sbatch"; then
    tail -n 20 job.log ../slurmctld.log ../node?.log >&2
    exit 1
fi
cat job.log
scontrol show job | grep -E "JobState=COMPLETED|NumNodes=4"
"$python" "$repository/scripts/small_case.py" compare Alone Fused
