using Spectre.Console;

namespace FusionBridge.Cli;

/// <summary>Shows a run's events on standard error: as bars on a terminal, and as plain lines in a log.</summary>
internal static class ProgressDisplay
{
    public static T Show<T>(Func<IProgress<RunEvent>, T> work) =>
        Console.IsErrorRedirected || Environment.GetEnvironmentVariable("TERM") == "dumb"
            ? work(new PlainLines(Console.Error))
            : ShowBars(work);

    private static T ShowBars<T>(Func<IProgress<RunEvent>, T> work)
    {
        IAnsiConsole console =
            AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) });
        return console.Progress()
            .Columns(
                new TaskDescriptionColumn { Alignment = Justify.Left },
                new ProgressBarColumn(),
                new PercentageColumn(),
                new ElapsedTimeColumn())
            .Start(context => work(new Bars(console, context)));
    }

    private static string Line(Notice notice) =>
        notice.Level == NoticeLevel.Warning ? $"warning: {notice.Text}" : notice.Text;

    private sealed class Bars(IAnsiConsole console, ProgressContext context) : IProgress<RunEvent>
    {
        private readonly Dictionary<string, ProgressTask> _bars = [];
        private readonly Lock _gate = new();

        public void Report(RunEvent value)
        {
            lock (_gate)
            {
                if (value is Notice notice)
                {
                    console.WriteLine(Line(notice));
                }
                else if (value is StageProgress(string stage, double fraction))
                {
                    if (!_bars.TryGetValue(stage, out ProgressTask? bar))
                    {
                        _bars[stage] = bar = context.AddTask(Markup.Escape(stage), maxValue: 1);
                    }

                    bar.Value = fraction;
                    if (fraction >= 1)
                    {
                        bar.StopTask();
                    }
                }
            }
        }
    }

    /// <summary>A line when a stage starts or ends, and one every few seconds between.</summary>
    internal sealed class PlainLines(TextWriter log) : IProgress<RunEvent>
    {
        private const long QuietMilliseconds = 5000;
        private readonly Lock _gate = new();
        private StageProgress? _shown;
        private long _shownAt;

        public void Report(RunEvent value)
        {
            lock (_gate)
            {
                if (value is Notice notice)
                {
                    log.WriteLine(Line(notice));
                }
                else if (value is StageProgress step && IsWorthALine(step))
                {
                    log.WriteLine(FormattableString.Invariant($"{step.Stage}: {Math.Floor(100 * step.Fraction)}%"));
                    (_shown, _shownAt) = (step, Environment.TickCount64);
                }
            }
        }

        private bool IsWorthALine(StageProgress step) =>
            step != _shown
            && (step.Stage != _shown?.Stage || step.Fraction >= 1
                || Environment.TickCount64 - _shownAt > QuietMilliseconds);
    }
}
