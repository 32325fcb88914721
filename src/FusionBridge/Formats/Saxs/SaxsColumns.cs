using MathNet.Numerics.Statistics;

namespace FusionBridge.Formats;

/// <summary>The positions of one curve's columns in a table.</summary>
internal readonly record struct ColumnChoice(int Q, int Intensity, int? Error);

/// <summary>Decides which of a table's columns are q, a measured intensity and its error.</summary>
internal sealed class SaxsColumns
{
    private readonly string[] _names;

    /// <param name="heading">It is believed if it has a name for each column. Remarks may follow those.</param>
    public SaxsColumns(List<SaxsRow> table, SaxsHeading heading)
    {
        Values = [.. table[0].Values.Select((_, i) => table.Select(row => row.Values[i]).ToArray())];
        bool hasRemarks = table.Exists(row => row.HasRemark);
        int spare = heading.Names.Length - Values.Length;
        _names = spare == 0 || (spare > 0 && hasRemarks) ? heading.Names[..Values.Length] : [];
    }

    public double[][] Values { get; }

    /// <summary>One curve, or several that stand side by side.</summary>
    public ColumnChoice[] Choose(string file, string place)
    {
        if (_names is [_, var second, ..] && SaxsHeading.IsLogarithm(second))
        {
            throw new InputException(
                file,
                place,
                "The heading says that the intensities are logarithms.",
                "Give the intensities themselves.");
        }

        int[] filled = [.. Enumerable.Range(0, Values.Length).Where(i => !Values[i].All(double.IsNaN))];
        filled = filled.Length > 2 && IsRowNumber(Values[filled[0]]) ? filled[1..] : filled;
        return ByName() is { Length: > 0 } named ? named
            : filled.Length >= 2 ? ByValues(filled)
            : throw new InputException(
                file, place, "The table has only one column of numbers.", "Give q, intensity and error.");
    }

    private static bool IsRowNumber(double[] column) =>
        column[0] is 0 or 1 && column.Index().All(cell => cell.Item == column[0] + cell.Index);

    private static double[] Finite(double[] column) => Array.FindAll(column, double.IsFinite);

    /// <summary>Each intensity goes with the nearest q before it and the nearest error after it, or else any.</summary>
    private ColumnChoice[] ByName()
    {
        int[] qs = Named(SaxsHeading.IsQ), errors = Named(SaxsHeading.IsError), all = Named(SaxsHeading.IsIntensity);
        return qs.Length == 0 ? [] :
        [
            .. all.Select(intensity => new ColumnChoice(
                qs.LastOrDefault(q => q < intensity, qs[0]),
                intensity,
                all.Length > 1 ? (errors.Contains(intensity + 1) ? intensity + 1 : null)
                : errors.Length > 0 ? errors[0]
                : ErrorAmong(Named(name => !SaxsHeading.IsModel(name)).Where(i => i > intensity).Take(1), intensity))),
        ];

        int[] Named(Func<string, bool> test) => [.. Enumerable.Range(0, _names.Length).Where(i => test(_names[i]))];
    }

    private ColumnChoice[] ByValues(int[] columns)
    {
        foreach (int width in (int[])[3, 2])
        {
            int[][] groups = [.. columns.Chunk(width)];
            if (groups.Length > 1 && groups.All(group => group.Length == width && IsLikeQ(group[0], columns[0])))
            {
                return Array.ConvertAll(groups, own => new ColumnChoice(own[0], own[1], ErrorAmong(own[2..], own[1])));
            }
        }

        int[][] pairs = [.. columns.Skip(1).Chunk(2)];
        if (pairs.Length > 1 && pairs.All(pair => pair.Length == 2 && IsCurveWithErrors(pair[0], pair[1])))
        {
            return [.. pairs.Select(pair => new ColumnChoice(columns[0], pair[0], pair[1]))];
        }

        // Older fits have the model third and the error fourth, if at all. CRYSOL's five-column .int has no error.
        return [new(columns[0], columns[1], ErrorAmong(columns.Skip(2).Take(columns.Length == 4 ? 2 : 1), columns[1]))];
    }

    /// <summary>Errors and a neutron curve's resolution may ascend too, but stay low or start high.</summary>
    private bool IsLikeQ(int column, int q) => Finite(Values[column]) is [_, _, ..] values
        && values.Zip(values.Skip(1)).All(step => step.First < step.Second)
        && values[^1] > Finite(Values[q]).DefaultIfEmpty().Max() / 3
        && values[^1] > 3 * values[0];

    private bool IsCurveWithErrors(int intensity, int error) =>
        Finite(Values[intensity]) is [var first, .., var last] && first > 2 * last
        && Finite(Values[error]).Median() > 0
        && AreSmallWhereStrong(Values[error], Values[intensity]);

    private int? ErrorAmong(IEnumerable<int> candidates, int intensity) => candidates
        .Where(i => AreSmallWhereStrong(Values[i], Values[intensity]) || MatchScatter(Values[i], Values[intensity]))
        .Cast<int?>()
        .FirstOrDefault();

    /// <summary>Where a curve is strongest its errors are a small part of it, and a model is not.</summary>
    private static bool AreSmallWhereStrong(double[] column, double[] intensity) =>
        intensity.Zip(column)
            .Where(pair => pair.First > 0 && double.IsFinite(pair.Second))
            .OrderByDescending(pair => pair.First)
            .Take(Math.Max(3, intensity.Length / 10))
            .Select(pair => Math.Abs(pair.Second) / pair.First)
            .Median() < 0.5;

    /// <summary>
    /// A weak curve is nowhere strong. Its errors are about as large as its steps from point to point, and unlike a
    /// model they do not run through the middle of the points.
    /// </summary>
    private static bool MatchScatter(double[] column, double[] intensity)
    {
        double[] steps = Finite([.. intensity.Skip(1).Select((next, i) => Math.Abs(next - intensity[i]) / column[i])]);
        double above = intensity.Zip(column).Count(pair => pair.First > pair.Second) / (double)column.Length;
        return steps.Median() is > 1 / 3.0 and < 3 && above < 0.35;
    }
}
