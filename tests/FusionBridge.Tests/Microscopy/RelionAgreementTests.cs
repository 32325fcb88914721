using FusionBridge.Numerics;

namespace FusionBridge.Tests.Microscopy;

/// <summary>Our <c>reconstruct</c> against the real <c>relion_reconstruct</c>.</summary>
public sealed class RelionAgreementTests
{
    private static readonly NoiseProject Aberrated = new()
    {
        OpticsLabels = "BeamTiltX BeamTiltY OddZernike EvenZernike MagMat00 MagMat01 MagMat10 MagMat11",
        OpticsValues =
        [
            "1.5 -0.8 [0.9,-0.6,30,0,0,-25] [0.1,3,-0.2,2,40,-2,0.3,1.5,-60] 1.02 0.01 -0.015 0.985",
            "-0.4 1.1 [0,0.3,-20,0,0,10] [0,-2,0.1,0,0,1,0,0,30] 0.99 0 0.02 1.01",
        ],
    };

    [Theory]
    [InlineData("C1")]
    [InlineData("C3")]
    [InlineData("C4")]
    [InlineData("D2")]
    [InlineData("D7")]
    [InlineData("T")]
    [InlineData("O")]
    [InlineData("I1")]
    [InlineData("I2")]
    [InlineData("I3")]
    [InlineData("I4")]
    public void Each_symmetry(string group) => AssertAgreement(new NoiseProject(), ["--sym", group], ["--sym", group]);

    [Theory]
    [InlineData("C1")]
    [InlineData("D3")]
    public void Aberrations_and_magnification_in_two_optics_groups(string group) =>
        AssertAgreement(Aberrated, ["--sym", group], ["--sym", group]);

    [Fact]
    public void Zernike_coma_without_beam_tilt() =>
        AssertAgreement(
            new NoiseProject { OpticsLabels = "OddZernike", OpticsValues = ["[0.5,0.2,10,-12,9,5]"] }, [], []);

    [Theory]
    [InlineData(38)]
    [InlineData(60)]
    public void Boxes_that_are_no_power_of_two(int box) =>
        AssertAgreement(new NoiseProject { Box = box, Particles = 2000 }, [], []);

    [Theory]
    [InlineData("1")]
    [InlineData("2")]
    public void Each_half_set(string half) =>
        AssertAgreement(new NoiseProject(), ["--subset", half], ["--subset", half]);

    [Fact]
    public void Phase_flipped_images() =>
        AssertAgreement(new NoiseProject(), ["--phase-flipped"], ["--ctf_phase_flipped"]);

    /// <summary>
    /// RELION takes or leaves pixels exactly on Nyquist by rounding, and such noise over CTF² is huge. A trace of
    /// magnification moves them off it.
    /// </summary>
    [Fact]
    public void Premultiplied_images()
    {
        const string labels = "CtfDataAreCtfPremultiplied MagMat00 MagMat01 MagMat10 MagMat11";
        AssertAgreement(new NoiseProject { OpticsLabels = labels, OpticsValues = ["1 1.001 0 0 1.001"] }, [], []);
    }

    private static void AssertAgreement(NoiseProject project, string[] ourArguments, string[] theirArguments)
    {
        string relion = External.Program("relion_reconstruct");
        using var folder = new Scratch();
        project.Write(folder);

        Shell.Run(
            relion, folder.Path,
            ["--i", "particles.star", "--o", "theirs.mrc", "--ctf", "--skip_gridding", .. theirArguments]).Succeeded();
        Shell.FusionBridge(
            folder.Path, ["reconstruct", "particles.star", "--out", "ours.mrc", .. ourArguments]).Succeeded();

        Volume ours = Maps.Read(folder["ours.mrc"]), theirs = Maps.Read(folder["theirs.mrc"]);
        Assert.All(
            Maps.Fsc(ours, theirs)[1..(project.Box / 2 - 1)],
            correlation => Assert.InRange(correlation, 0.999, 1.000001));
        Assert.Equal(1, Maps.Scale(ours, theirs), 0.01);
    }
}
