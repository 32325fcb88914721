using FusionBridge.Scattering;

namespace FusionBridge.Fusion.Finishing;

/// <summary>
/// The filter of Rosenthal and Henderson (2003), from the plain halves in the measured directions: a B-factor that
/// flattens the amplitudes past 10 Å, times the correlation that the data are expected to have with the truth.
/// </summary>
/// <param name="BFactor">In Å², and never positive.</param>
/// <param name="Filter">A factor for each shell below Nyquist.</param>
internal sealed record Sharpening(double BFactor, double[] Filter)
{
    /// <summary>From here on the amplitudes of a protein at rest are about flat.</summary>
    private const double FitFromAngstrom = 10;

    /// <summary>Data that end before this are only filtered. By design: the fit would have too short a range.</summary>
    private const double CoarsestFitAngstrom = 7;

    /// <summary>The filter falls to 0 over this many shells past the last with signal, so as not to ring.</summary>
    private const double EdgeShells = 3;

    public static Sharpening Of(DirectionalSignal signal)
    {
        double width = signal.Grid.WidthAngstrom;
        var line = new LineFit();
        for (int shell = (int)Math.Ceiling(width / FitFromAngstrom); shell <= signal.LastShell; shell++)
        {
            if (signal.Power[shell] > 0)
            {
                line.Add(Math.Pow(shell / width, 2), Math.Log(signal.Power[shell]) / 2, Trust(shell));
            }
        }

        double b = signal.ResolutionAngstrom <= CoarsestFitAngstrom && line.Count > 2 ? Math.Min(4 * line.Slope, 0) : 0;
        return new Sharpening(b, [.. signal.Power.Select((_, shell) =>
        {
            int resolved = Math.Min(shell, signal.LastShell);
            double edge = (1 + double.CosPi(Math.Min((shell - resolved) / EdgeShells, 1))) / 2;
            double boost = Math.Exp(-b * Math.Pow(resolved / width, 2) / 4);
            return shell == 0 ? 1 : boost * Math.Sqrt(Trust(resolved)) * edge;
        })]);

        double Trust(int shell) => signal.TypicalRatio[shell] / (1 + signal.TypicalRatio[shell]);
    }
}
