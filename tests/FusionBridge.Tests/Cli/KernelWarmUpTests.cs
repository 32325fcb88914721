using FusionBridge.Cli;

namespace FusionBridge.Tests.Cli;

public sealed class KernelWarmUpTests
{
    /// <summary>A run drops the warm-up's failure, and would only be slower for it.</summary>
    [Fact]
    public void It_runs_to_its_end() => Assert.Null(Record.Exception(() => KernelWarmUp.Run(solves: true)));
}
