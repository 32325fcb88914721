namespace FusionBridge.Formats;

/// <summary>
/// Finds the table of particles that a job wrote last. From RELION 4 on, a continued job writes under its old names, so
/// the final files and the highest iterations in its folder may be left over from before.
/// </summary>
internal static class NewestIteration
{
    /// <summary>Files that were written within this time of each other may have been copied together.</summary>
    private static readonly TimeSpan CopyingTime = TimeSpan.FromMinutes(1);

    /// <summary>What a run that was never continued writes last.</summary>
    public static RunFile ByName(IEnumerable<RunFile> tables) => tables.MaxBy(Order)!;

    /// <param name="lastContinuation">The iteration that the GUI last went on from, if it did.</param>
    /// <param name="pathOf">The path of a file in the folder; null if there is none.</param>
    public static RunFile Among(RunFile[] tables, int? lastContinuation, Func<string, string?> pathOf)
    {
        // Whatever a continuation wrote is newer than what the run from the start wrote.
        ILookup<int?, RunFile> runs = tables.ToLookup(table =>
            table.Continuation ?? RefineCommand.Read(pathOf($"{table.Stem}optimiser.star"))?.ContinuedFrom);
        RunFile told = ByName(runs.MaxBy(run => (run.Key is not null && run.Key == lastContinuation, run.Key ?? -1))!);

        // The files' times count only where they could be those of a continuation: the iterations up to the newest file
        // are in order, and the file that would be stale was not there before them all, as after copying by name.
        RunFile newest = tables.MaxBy(Written)!;
        DateTime[] times = [.. tables.Where(IsUpToNewest).OrderBy(Order).Select(Written)];
        bool timesTell = Written(newest) - Written(told) > CopyingTime
            && times.SequenceEqual(times.Order())
            && !tables.Any(table => table.Iteration <= 1 && Written(table) > Written(told));
        return timesTell ? newest : told;

        bool IsUpToNewest(RunFile table) =>
            table.Continuation == newest.Continuation && Order(table).CompareTo(Order(newest)) <= 0;

        DateTime Written(RunFile table) => pathOf(table.Name) is { } path ? File.GetLastWriteTimeUtc(path) : default;
    }

    private static (int Iteration, int Continuation) Order(RunFile table) =>
        (table.Iteration ?? int.MaxValue, table.Continuation ?? -1);
}
