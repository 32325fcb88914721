using System.Runtime.InteropServices;

namespace FusionBridge.Cli;

/// <summary>
/// What every verb shares: progress on standard error, Ctrl-C, and errors as messages and exit codes.
/// </summary>
internal static class Runner
{
    /// <summary>Runs the work under a progress display, then lets <paramref name="print"/> show its result.</summary>
    public static int Run<T>(Func<IProgress<RunEvent>, CancellationToken, T> work, Func<T, int> print) =>
        Guard(cancellation => print(ProgressDisplay.Show(progress => work(progress, cancellation))));

    /// <summary>Turns signals into cancellation, and a failure into a message and an exit code.</summary>
    public static int Guard(Func<CancellationToken, int> work)
    {
        using var cancellation = new CancellationTokenSource();
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Cancel);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Cancel);
        try
        {
            return Flags.Terms.Speak(() => work(cancellation.Token));
        }
        catch (Exception exception)
        {
            (int code, string message) = Explain(exception);
            Console.Error.WriteLine(message);
            return code;
        }

        // A second signal is left to end the process at once.
        void Cancel(PosixSignalContext context)
        {
            context.Cancel = !cancellation.IsCancellationRequested;
            cancellation.Cancel();
        }
    }

    public static (int Code, string Message) Explain(Exception exception) => exception switch
    {
        InputException => (ExitCode.BadInput, $"error: {exception.Message}"),
        OperationCanceledException => (ExitCode.Interrupted, "interrupted"),
        OutOfMemoryException => (
            ExitCode.BadInput,
            $"error: Memory ran out: {MemoryLimit.Current.Statement}. Set --resolution, or give it more memory."),
        IOException => (ExitCode.BadInput, $"error: {exception.Message.TrimEnd('.')}. Check the disk and its space."),
        _ => (ExitCode.OurFault, $"error: This is a fault in FusionBridge; please report it.\n{exception}"),
    };
}
