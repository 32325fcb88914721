namespace FusionBridge.Formats;

/// <summary>Finds the table of measurements among a curve file's headers, footers and other tables.</summary>
internal static class SaxsTable
{
    private const int MinRows = 3;
    private const int MaxNumericLines = 3, MaxSteps = 20;

    /// <summary>The table's rows, all of one width.</summary>
    public static List<SaxsRow> Find(List<SaxsRow> rows, string file, NoticeLog notices)
    {
        List<Block> blocks = Blocks(rows);
        if (blocks.MaxBy(block => block.Rows.Count) is not { Rows.Count: >= MinRows } main)
        {
            throw new InputException(
                file,
                null,
                "It holds no table of numbers.",
                "Give a text file with columns of q, intensity and error.");
        }

        List<SaxsRow> table = WithoutNumericFooter(WithoutNumericHeader(main.Rows), file, notices);
        int at = blocks.IndexOf(main);
        foreach (int side in (int[])[-1, 1])
        {
            Block joined = main;
            for (int i = at + side; i >= 0 && i < blocks.Count; i += side)
            {
                (Block before, Block after) = side < 0 ? (blocks[i], joined) : (joined, blocks[i]);
                if (blocks[i].Width == main.Width && Continues(before, after, rows, file))
                {
                    table.InsertRange(side < 0 ? 0 : table.Count, blocks[i].Rows);
                    joined = blocks[i];
                }
                else if (blocks[i].Width == main.Width && blocks[i].Rows.Count > Math.Max(10, main.Rows.Count / 2))
                {
                    throw new InputException(
                        file,
                        $"line {after.Rows[0].Line}",
                        "A second curve starts here.",
                        "Keep one curve in the file.");
                }
            }
        }

        IEnumerable<SaxsRow> above = rows.TakeWhile(row => row.Line < table[0].Line).Reverse();
        IEnumerable<SaxsRow> below = rows.SkipWhile(row => row.Line <= table[^1].Line);
        CheckEdge(above, row => RunsBack(table, row), main.Width, file, notices);
        CheckEdge(below, row => RunsOn(table, row), main.Width, file, notices);
        return table;
    }

    private static List<Block> Blocks(List<SaxsRow> rows)
    {
        var blocks = new List<Block>();
        for (int i = 0; i < rows.Count; i++)
        {
            if (rows[i].Values.Length == 0)
            {
                continue;
            }

            if (i == 0 || rows[i - 1].Values.Length != rows[i].Values.Length)
            {
                blocks.Add(new Block(i, []));
            }

            blocks[^1].Rows.Add(rows[i]);
        }

        return blocks;
    }

    /// <summary>Whether q runs on from one block to the next. A damaged row between them is refused.</summary>
    private static bool Continues(Block before, Block after, List<SaxsRow> rows, string file)
    {
        (List<SaxsRow> first, List<SaxsRow> second) = (before.Rows, after.Rows);
        if (!(first.Count >= second.Count ? RunsOn(first, second[0]) : RunsBack(second, first[^1])))
        {
            return false;
        }

        if (rows[(before.Start + before.Rows.Count)..after.Start].Find(row => row.StartsWithNumber) is { } damaged)
        {
            throw Damaged(damaged, before.Width, file);
        }

        // A lone line of numbers beyond some text is a header or a footer.
        return Math.Min(first.Count, second.Count) >= MinRows;
    }

    /// <summary>
    /// Looks at the lines beyond one end of the table, nearest first. If q runs on into them they are damaged rows.
    /// One of those costs a point; more would cost part of the curve.
    /// </summary>
    private static void CheckEdge(
        IEnumerable<SaxsRow> beyond, Func<SaxsRow, bool> continues, int width, string file, NoticeLog notices)
    {
        SaxsRow[] nearest = [.. beyond.Take(2)];
        if (nearest.Length == 0 || !continues(nearest[0]))
        {
            return;
        }

        if (nearest is [_, { StartsWithNumber: true }])
        {
            throw Damaged(nearest[0], width, file);
        }

        notices.Warn($"{file}, line {nearest[0].Line}: This row is incomplete or damaged, and was left out.");
    }

    /// <summary>Drops first rows after which an ascending q falls, or that lie far above an unordered one.</summary>
    private static List<SaxsRow> WithoutNumericHeader(List<SaxsRow> rows)
    {
        if (rows.Count < 4 * MaxNumericLines)
        {
            return [.. rows];
        }

        List<SaxsRow> body = rows[MaxNumericLines..];
        double? limit = Ascends(body) ? null : 2 * body.Max(row => row.First);
        return rows[Enumerable.Range(1, MaxNumericLines).LastOrDefault(FollowsHeader)..];

        bool FollowsHeader(int i) => rows[i - 1].First > (limit ?? rows[i].First);
    }

    /// <summary>Drops last rows at which an ascending q leaps either way. Zero padding is counted later.</summary>
    private static List<SaxsRow> WithoutNumericFooter(List<SaxsRow> rows, string file, NoticeLog notices)
    {
        int end = rows.Count - MaxNumericLines;
        if (rows.Count < 4 * MaxNumericLines || !Ascends(rows[..end]))
        {
            return rows;
        }

        double span = rows[end - 1].First - rows[0].First, leap = Math.Max(span / 10, MaxSteps * span / end);
        while (end < rows.Count && !(rows[end].First != 0 && Math.Abs(rows[end].First - rows[end - 1].First) > leap))
        {
            end++;
        }

        if (end < rows.Count)
        {
            notices.Inform($"{file}, line {rows[end].Line}: q leaps here, so the rest is taken for a footer.");
        }

        return rows[..end];
    }

    private static bool Ascends(List<SaxsRow> rows) =>
        rows.Zip(rows.Skip(1)).All(pair => !(pair.First.First > pair.Second.First));

    private static bool RunsOn(List<SaxsRow> rows, SaxsRow next) => IsNextStep(rows[0], rows[^1], next, rows.Count);

    private static bool RunsBack(List<SaxsRow> rows, SaxsRow previous) =>
        previous.First != 0 && IsNextStep(rows[^1], rows[0], previous, rows.Count);

    private static bool IsNextStep(SaxsRow far, SaxsRow near, SaxsRow next, int count)
    {
        double step = (near.First - far.First) / (count - 1);
        return (next.First - near.First) / step is >= 0 and < MaxSteps;
    }

    private static InputException Damaged(SaxsRow row, int width, string file) => new(
        file,
        $"line {row.Line}",
        $"Expected {width} numbers as in the other rows, but found \"{row.Text[..Math.Min(row.Text.Length, 80)]}\".",
        "Mend or delete this line.");

    /// <summary>Consecutive numeric rows of one width.</summary>
    private sealed record Block(int Start, List<SaxsRow> Rows)
    {
        public int Width => Rows[0].Values.Length;
    }
}
