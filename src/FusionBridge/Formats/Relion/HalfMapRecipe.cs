using System.Globalization;
using FusionBridge.Microscopy.Backprojection;

namespace FusionBridge.Formats;

/// <summary>How a job made its half maps. The defaults are those of RELION's GUI.</summary>
/// <param name="Gridding">Whether the weights were corrected by iteration; null if the job does not tell.</param>
internal sealed record HalfMapRecipe(int Padding = 2, bool? Gridding = null, CtfCorrection Ctf = CtfCorrection.Full)
{
    /// <summary>RELION's programs take any padding, but its GUI offers 1 and 2.</summary>
    private const int MostPadding = 4;

    /// <param name="setting">A value by its label in the run's files, or else by its option in the GUI.</param>
    public static HalfMapRecipe Of(Func<string, string, string?> setting, RefineCommand? command)
    {
        int padding = setting("rlnPaddingFactor", "do_pad1") switch
        {
            "Yes" => 1,
            var text when double.TryParse(text, CultureInfo.InvariantCulture, out double factor) && factor >= 1 =>
                (int)Math.Min(Math.Round(factor), MostPadding),
            _ => 2,
        };
        bool? gridding =
            command?.UsesGridding ?? setting("", "skip_gridding") switch { null => null, var skips => skips == "No" };
        CtfCorrection ctf = setting("rlnDoCorrectCtf", "do_ctf_correction") is "0" or "No" ? CtfCorrection.None
            : setting("rlnDoOnlyFlipCtfPhases", "") is "1" ? CtfCorrection.PhasesOnly
            : setting("rlnDoIgnoreCtfUntilFirstPeak", "ctf_intact_first_peak") is "1" or "Yes"
                ? CtfCorrection.FromFirstPeak
            : CtfCorrection.Full;
        return new(padding, gridding, ctf);
    }
}
