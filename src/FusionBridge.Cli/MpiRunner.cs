using System.CommandLine;
using FusionBridge.Cluster;
using FusionBridge.Workflows;

namespace FusionBridge.Cli;

/// <summary>Runs a verb in one process, or with <c>--mpi</c> as one rank of many.</summary>
internal sealed class MpiRunner
{
    private readonly Option<bool> _mpi =
        new("--mpi") { Description = "Share the particles among the ranks that mpirun or srun started." };

    public MpiRunner(Command command) => command.Add(_mpi);

    public int Run<TOptions, TResult>(
        ParseResult parsed,
        Func<TOptions> read,
        Func<TOptions, IProgress<RunEvent>, CancellationToken, TResult> work,
        Func<TResult, int> print)
        where TOptions : RunOptions
    {
        if (!parsed.GetValue(_mpi))
        {
            return Runner.Run((progress, cancellation) => work(Started(read()), progress, cancellation), print);
        }

        // Open MPI gives each rank a pseudo-terminal, to which .NET's console would write escape codes.
        Environment.SetEnvironmentVariable("TERM", "dumb");
        MpiSession? session = null;
        int code = Runner.Guard(cancellation =>
        {
            session = MpiSession.Start();
            TOptions options = read() with { Mpi = session };
            if (session.Rank == 0)
            {
                return print(work(options, new ProgressDisplay.PlainLines(Console.Error), cancellation));
            }

            MpiWorker.Serve(options, cancellation);
            return ExitCode.Done;
        });

        if (code is ExitCode.Done or ExitCode.CurveDoesNotFit)
        {
            session?.Finish();
        }
        else if (session is not null)
        {
            Console.Error.WriteLine($"Rank {session.Rank} of {session.Size} ends the run.");

            // A launcher that is told to abort drops the lines that it has not read yet.
            Thread.Sleep(200);
            session.Abort(code);
        }

        return code;
    }

    private static TOptions Started<TOptions>(TOptions options)
        where TOptions : RunOptions
    {
        if ((options.Threads ?? Environment.ProcessorCount) > 1)
        {
            KernelWarmUp.Start(solves: options is FuseOptions);
        }

        return options;
    }
}
