using static System.FormattableString;

namespace FusionBridge.Scattering;

/// <summary>A cleaned curve whose q is still in the unit that it was written in.</summary>
/// <param name="Source">The file, or null for arrays.</param>
/// <param name="RowCount">The rows given, before any was dropped or merged.</param>
/// <param name="Points">Finite, with q strictly ascending and positive errors.</param>
internal sealed record RawCurve(string? Source, int RowCount, IReadOnlyList<SaxsPoint> Points, bool ErrorsEstimated)
{
    public const int MinPoints = 10;
    public const int MaxPoints = 1_000_000;

    // No solution scattering reaches 100/nm, and values beyond single precision are damage.
    private const double MaxQ = 100, MinQ = 1e-9, MaxMagnitude = 1e38, MinMagnitude = 1e-38;

    /// <summary>The unit that the file names, if it names one.</summary>
    public QUnit? StatedUnit { get; init; }

    /// <summary>Whether q was converted to that unit on reading, so that no option can change it.</summary>
    public bool IsUnitCertain { get; init; }

    public string Name => Source ?? "The curve";

    /// <summary>
    /// Drops rows that hold no measurement, sorts by q, averages repeats and estimates missing errors.
    /// </summary>
    public static RawCurve Clean(double[] q, double[] intensity, double[]? error, string? source, NoticeLog notices)
    {
        if (intensity.Length != q.Length || (error ?? q).Length != q.Length)
        {
            string lengths =
                string.Join(", ", new[] { q, intensity, error }.OfType<double[]>().Select(column => column.Length));
            throw new InputException(
                source, null, $"The curve's columns have {lengths} values.", "Give columns of one length.");
        }

        SaxsPoint[] rows = [.. q.Select((value, i) => new SaxsPoint(value, intensity[i], error?[i] ?? 0))];
        SaxsPoint[] finite = [.. rows.Where(row => double.IsFinite(row.Q) && Math.Abs(row.Intensity) < MaxMagnitude)];
        SaxsPoint[] measured = [.. finite.Where(row => row.Q >= 0 && !IsPadding(row))];
        SaxsPoint[] points = [.. measured.GroupBy(row => row.Q < MinQ ? 0 : row.Q).Select(Merge).OrderBy(row => row.Q)];
        Check(points, rows.Length, source);

        string name = source ?? "The curve";
        Count(rows.Length - finite.Length, "left out for holding NaN or infinity");
        Count(finite.Length - measured.Length, "left out as zero padding or for a negative q");
        Count(measured.Length - points.Length, "averaged with another of the same q");
        CurveParts.RequireAgreement(measured, source, notices);

        int missing = points.Count(point => !HasError(point));
        if (missing > 0)
        {
            notices.Warn(
                $"{name}: {missing} of {points.Length} points have no error. It was estimated from the scatter of "
                + "their neighbours, so χ² is only a guide.");
            double[] noise = CurveNoise.Estimate(points);
            points = [.. points.Select((point, i) => HasError(point) ? point : point with { Error = noise[i] })];
        }

        return new RawCurve(source, rows.Length, points, ErrorsEstimated: 2 * missing > points.Length);

        void Count(int count, string fate)
        {
            if (count > 0)
            {
                notices.Inform($"{name}: {(count == 1 ? "1 row was" : $"{count} rows were")} {fate}.");
            }
        }
    }

    /// <summary>The curve with q in 1/Å, if it was written in this unit.</summary>
    public SaxsCurve In(QUnit unit) =>
        new(unit == QUnit.InverseAngstrom ? Points : [.. Points.Select(point => point with { Q = point.Q / 10 })]);

    /// <summary>Chooses the unit of q, and says which it took and what Rg that gives.</summary>
    /// <param name="option">The user's choice, which overrules all else.</param>
    /// <param name="particleRgAngstrom">The particle's radius of gyration; a factor of 1.5 off does no harm.</param>
    public SettledCurve Settle(QUnit? option, double? particleRgAngstrom, NoticeLog notices) =>
        SettledCurve.Of(this, UnitChoice.Make(this, option, particleRgAngstrom), notices);

    private static bool HasError(SaxsPoint point) => point.Error is > MinMagnitude and < MaxMagnitude;

    private static bool IsPadding(SaxsPoint row) => Math.Abs(row.Intensity) < MinMagnitude && !HasError(row);

    /// <summary>A row that is merely written twice is no second measurement, so it does not shrink the error.</summary>
    private static SaxsPoint Merge(IGrouping<double, SaxsPoint> repeats)
    {
        SaxsPoint[] rows = [.. repeats.Distinct()];
        if (rows.Length == 1)
        {
            return rows[0] with { Q = repeats.Key };
        }

        return rows.All(HasError)
            ? CurveBins.WeightedMean(rows) with { Q = repeats.Key }
            : new SaxsPoint(repeats.Key, rows.Average(row => row.Intensity), 0);
    }

    private static void Check(SaxsPoint[] points, int rowCount, string? source)
    {
        const string Remedy = "Give a buffer-subtracted curve with columns of q, intensity and error.";
        if (rowCount > MaxPoints)
        {
            throw new LimitExceededException(
                source, $"The curve has {rowCount} rows; the limit is {MaxPoints}.", "Rebin it.");
        }

        string? problem =
            points.Length < MinPoints ? $"The curve has {points.Length} usable points, and needs at least {MinPoints}."
            : points[^1].Q > MaxQ ? Invariant(
                $"Its first column reaches {points[^1].Q:G4}, which is no q in 1/Å or 1/nm.")
            : points.Count(point => point.Intensity > MinMagnitude) < Math.Max(MinPoints, points.Length / 5)
                ? "Its intensities are nearly all negative or zero, as logarithms would be."
            : null;
        if (problem is not null)
        {
            throw new InputException(source, null, problem, Remedy);
        }
    }
}
