using System.Globalization;
using FusionBridge.Formats;

namespace FusionBridge.Tests.Support;

/// <summary>
/// A RELION project of white noise at random poses. No shell is weak in it and nothing averages out, so any difference
/// between two reconstructions shows.
/// </summary>
internal sealed record NoiseProject
{
    public int Box { get; init; } = 32;

    public int Particles { get; init; } = 1000;

    public double PixelSize { get; init; } = 1.4;

    /// <summary>Further optics labels without "rln", and their values in each group.</summary>
    public string OpticsLabels { get; init; } = "";

    public string[] OpticsValues { get; init; } = [""];

    /// <summary>Changes each image before it is stored.</summary>
    public Action<int, float[]>? Retouch { get; init; }

    public void Write(Scratch folder)
    {
        var random = new Random(7);
        using (FileStream stream = File.Create(folder["noise.mrcs"]))
        {
            var stack = new MrcStackWriter(stream, Box, PixelSize);
            for (int i = 0; i < Particles; i++)
            {
                float[] image = [.. Enumerable.Range(0, Box * Box).Select(_ => random.NextSingle() - 0.5f)];
                Retouch?.Invoke(i, image);
                stack.Append(image);
            }

            stack.Complete();
        }

        File.WriteAllLines(folder["particles.star"], [
            .. Table(
                "optics",
                "OpticsGroupName OpticsGroup Voltage SphericalAberration AmplitudeContrast ImagePixelSize ImageSize "
                + $"ImageDimensionality {OpticsLabels}"),
            .. OpticsValues.Select(
                (values, i) => FormattableString.Invariant(
                    $"group{i + 1} {i + 1} {300 - 100 * i} 2.7 0.1 {PixelSize} {Box} 2 {values}")),
            .. Table(
                "particles",
                "ImageName AngleRot AngleTilt AnglePsi OriginXAngst OriginYAngst DefocusU DefocusV DefocusAngle "
                + "PhaseShift CtfBfactor CtfScalefactor OpticsGroup RandomSubset"),
            .. Enumerable.Range(0, Particles).Select(i =>
                $"{i + 1}@noise.mrcs {Any(-180, 180)} {Any(0, 180)} {Any(-180, 180)} {Any(-4, 4)} {Any(-4, 4)} "
                + $"{Any(8000, 12000)} {Any(8000, 12000)} " +
                $"{Any(0, 180)} {Any(0, 40)} {Any(0, 20)} {Any(0.8, 1.2)} {i % OpticsValues.Length + 1} "
                + $"{i / 3 % 2 + 1}"),
        ]);

        string Any(double least, double most) =>
            double.Lerp(least, most, random.NextDouble()).ToString("F3", CultureInfo.InvariantCulture);
    }

    private static string[] Table(string name, string labels) =>
        ["", "# version 30001", $"data_{name}", "loop_", .. labels.Trim().Split(' ').Select(label => $"_rln{label}")];
}
