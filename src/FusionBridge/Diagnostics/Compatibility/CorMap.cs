namespace FusionBridge.Diagnostics;

/// <summary>
/// Franke, Jeffries and Svergun's test of a fit by the signs of its residuals, which needs no errors.
/// </summary>
/// <param name="PValue">The chance of so long a run of one sign among independent points that fit.</param>
internal sealed record CorMap(int Points, int LongestRun, double PValue)
{
    public static CorMap Of(ReadOnlySpan<double> residuals)
    {
        int longest = 0;
        for (int i = 0, run = 0; i < residuals.Length; i++)
        {
            run = residuals[i] == 0 ? 0 : i > 0 && residuals[i] * residuals[i - 1] > 0 ? run + 1 : 1;
            longest = Math.Max(longest, run);
        }

        return new CorMap(residuals.Length, longest, Chance(residuals.Length, longest));
    }

    /// <summary>The chance that n tosses of a coin hold a run at least this long.</summary>
    public static double Chance(int n, int run)
    {
        if (run <= 1)
        {
            return 1;
        }

        // The first such run ends at toss i if the tosses before it held none and it starts with a change of side.
        // Summing these chances, unlike counting the other outcomes, neither overflows nor cancels.
        double[] chance = new double[n + 1];
        for (int i = run; i <= n; i++)
        {
            chance[i] = i == run ? Math.ScaleB(1, 1 - run) : chance[i - 1] + Math.ScaleB(1 - chance[i - run], -run);
        }

        return chance[n];
    }
}
