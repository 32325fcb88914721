namespace FusionBridge.Cli;

/// <summary>RELION's GUI shows all of standard error as errors, so under RELION only warnings go there.</summary>
internal sealed class RelionLog : IProgress<RunEvent>
{
    private readonly ProgressDisplay.PlainLines _output = new(Console.Out), _error = new(Console.Error);

    public void Report(RunEvent value) =>
        (value is Notice { Level: NoticeLevel.Warning } ? _error : _output).Report(value);
}
