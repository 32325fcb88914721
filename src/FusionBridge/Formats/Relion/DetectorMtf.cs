namespace FusionBridge.Formats;

/// <summary>Reads a detector's modulation transfer function from the STAR file that its maker provides.</summary>
internal static class DetectorMtf
{
    /// <summary>
    /// The transfer at a frequency in cycles per detector pixel: linear between rows, and level beyond them.
    /// </summary>
    public static Func<double, double> Read(string path)
    {
        const string Remedy = "Give the detector's MTF file as RELION takes it.";
        using StarReader star = StarReader.Open(path);
        List<double> frequencies = [], values = [];
        while (frequencies.Count == 0 && star.NextTable())
        {
            (int frequency, int value) = (star.Find("rlnResolutionInversePixel"), star.Find("rlnMtfValue"));
            while (frequency != TableReader.Absent && value != TableReader.Absent && star.NextRow())
            {
                frequencies.Add(star.Number(frequency));
                values.Add(star.Number(value));
                if (values[^1] < 1e-10 || (frequencies.Count > 1 && frequencies[^1] <= frequencies[^2]))
                {
                    throw star.Error("An MTF's values must be positive, and its frequencies must rise.", Remedy);
                }
            }
        }

        if (frequencies.Count < 2)
        {
            throw new InputException(
                path, null, "It has no table of rlnResolutionInversePixel and rlnMtfValue.", Remedy);
        }

        var curve = MathNet.Numerics.Interpolation.LinearSpline.InterpolateSorted([.. frequencies], [.. values]);
        return frequency => curve.Interpolate(Math.Clamp(frequency, frequencies[0], frequencies[^1]));
    }
}
