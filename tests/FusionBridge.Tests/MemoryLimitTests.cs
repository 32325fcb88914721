namespace FusionBridge.Tests;

/// <summary>The kernel's files are those of a scratch folder, in the forms that proc(5) and cgroups(7) give.</summary>
public sealed class MemoryLimitTests : IDisposable
{
    private const long Gibibyte = 1L << 30, Machine = 64 * Gibibyte;
    private const string Version2 = "30 23 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate";
    private readonly Scratch _top = new();

    public MemoryLimitTests()
    {
        Write("proc/meminfo", $"MemTotal:       {Machine / 1024} kB", "MemFree:         1000 kB");
        Write("proc/self/limits", "Max address space         unlimited            unlimited            bytes");
    }

    public void Dispose() => _top.Dispose();

    [Fact]
    public void Without_a_limit_it_is_the_machines_memory()
    {
        Write("proc/self/mountinfo", Version2);
        Write("proc/self/cgroup", "0::/user.slice");
        Write("sys/fs/cgroup/user.slice/memory.max", "max");

        Assert.Equal(new(Machine, "this machine has 68.7 GB"), MemoryLimit.Find(_top.Path, Machine));
    }

    [Fact]
    public void A_job_has_the_whole_limit_of_a_group_above_its_own_and_not_the_heaps_share()
    {
        Write("proc/self/mountinfo", Version2);
        Write("proc/self/cgroup", "0::/slurm/job_7/step_0");
        Write("sys/fs/cgroup/slurm/memory.max", $"{32 * Gibibyte}");
        Write("sys/fs/cgroup/slurm/job_7/memory.max", $"{4 * Gibibyte}");
        Write("sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max");

        Assert.Equal(
            new(4 * Gibibyte, "the cgroup of this job, service or container allows 4.3 GB (4 GiB)"),
            MemoryLimit.Find(_top.Path, heapBytes: 3 * Gibibyte));
    }

    [Theory]
    [InlineData(2 * Gibibyte, 2 * Gibibyte)]
    [InlineData(9223372036854771712, Machine)]
    public void A_container_of_version_1_sees_its_own_branch(long written, long expected)
    {
        Write(
            "proc/self/mountinfo",
            "33 32 0:30 /docker/a /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu",
            "36 32 0:33 /docker/a /sys/fs/cgroup/memory rw master:9 - cgroup cgroup rw,memory");
        Write("proc/self/cgroup", "5:cpu:/docker/a", "4:memory:/docker/a", "0::/");
        Write("sys/fs/cgroup/memory/memory.limit_in_bytes", $"{written}");

        Assert.Equal(expected, MemoryLimit.Find(_top.Path, heapBytes: Math.Min(written / 4 * 3, Machine)).Bytes);
    }

    [Fact]
    public void A_limit_on_address_space_leaves_what_is_not_reserved()
    {
        Write("proc/self/limits", $"Max address space         {8 * Gibibyte}           unlimited            bytes");
        Write("proc/self/status", $"VmSize:\t {7 * Gibibyte / 1024} kB", $"VmRSS:\t {Gibibyte / 1024} kB");

        Assert.Equal(
            new(2 * Gibibyte, "\"ulimit -v\" allows 8.6 GB (8 GiB), of which .NET's reserves leave 2.1 GB"),
            MemoryLimit.Find(_top.Path, Machine));
    }

    [Fact]
    public void A_limit_that_was_set_on_the_heap_is_named() => Assert.Equal(
        new(Gibibyte, ".NET's GCHeapHardLimit allows 1.1 GB (1 GiB)"), MemoryLimit.Find(_top.Path, Gibibyte));

    private void Write(string name, params string[] lines)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(_top[name])!);
        File.WriteAllLines(_top[name], lines);
    }
}
