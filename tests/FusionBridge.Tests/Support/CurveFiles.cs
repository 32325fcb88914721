using FusionBridge.Scattering;
using static System.FormattableString;

namespace FusionBridge.Tests.Support;

/// <summary>Two measured curves in the formats that can hold several. The second is twice the first.</summary>
internal static class CurveFiles
{
    public static SaxsPoint[] First { get; } =
        [.. Enumerable.Range(1, 12).Select(i => new SaxsPoint(i / 8.0, 120 / i, 0.5))];

    public static SaxsPoint[] Second { get; } = [.. First.Select(p => p with { Intensity = 2 * p.Intensity })];

    public static string SasCif { get; } = $"""
        data_SASDX11_MAIN
        _sas_result.comments
        ;A text with loop_ in it, and
        _sas_scan.unit 1/A
        ;
        _sas_sample.name 'the owl's "egg" #1'
        _sas_scan.unit   1/nm # of both scans
        loop_
        _sas_p_of_R_extrapolated_intensity.momentum_transfer
        _sas_p_of_R_extrapolated_intensity.intensity_reg
        {Rows([.. First, .. Second, .. First], p => $"{p.Q} 7")}
        loop_
        _sas_scan_intensity.scan_id
        _sas_scan_intensity.intensity_su_counting _sas_scan_intensity.Intensity
        _sas_scan_intensity.momentum_transfer
        _sas_scan_intensity.intensity_su_systematic
        {Rows(First, p => $"4 {p.Error} {p.Intensity}(3)\n{p.Q} ?")}
        {Rows(Second, p => $"5 {p.Error} {p.Intensity} {p.Q} .")}
        data_SASDX11_MODEL
        loop_
        _atom_site.id
        1
        """;

    public static string CanSas { get; } = $"""
        <?xml version="1.0" encoding="windows-1252"?>
        <?xml-stylesheet type="text/xsl" href="cansas1d.xsl"?>
        <SASroot version="1.1" xmlns="urn:cansas1d:1.1">
        <SASentry><Title>lysozyme</Title><SASdata name="dilute">{Rows(First, Idata)}</SASdata>
        <SAStransmission_spectrum><Tdata><Lambda unit="A">2</Lambda></Tdata></SAStransmission_spectrum></SASentry>
        <SASentry><Title>again</Title><SASdata>{Rows(Second, Idata)}</SASdata></SASentry></SASroot>
        """;

    public static string Rows(SaxsPoint[] points, Func<SaxsPoint, FormattableString> row) =>
        string.Concat(points.Select(point => Invariant(row(point)) + "\n"));

    /// <summary>
    /// Has h5py write entries.h5 and series.h5 with both curves, and image.h5, raw.h5 and loop.h5 with none.
    /// </summary>
    public static void WriteHdf5(string folder) => Shell.Run(External.Python("h5py"), folder, "-c", """
        import h5py, numpy
        q, i = numpy.arange(1, 13) / 8, 120. // numpy.arange(1, 13)
        def data(file, name, q, i, text=str, dtype="f8", **attributes):
            group = file.create_group(name)
            group.attrs.update(canSAS_class=text("SASdata"), NX_class=text("NXdata"), signal=text("I"), **attributes)
            group.create_dataset("Q", data=q, dtype=dtype).attrs["units"] = text("1/nm")
            group.create_dataset("I", data=i, dtype=dtype, compression="gzip").attrs["uncertainties"] = text("dI")
            group["dI"] = numpy.full(numpy.shape(i), 0.5)
        with h5py.File("entries.h5", "w") as file:
            data(file, "entry1/data", q, i)
            data(file, "entry2/data", q, 2 * i, text=numpy.bytes_, dtype="f4")
        with h5py.File("series.h5", "w", libver=("v108", "v110")) as file:
            data(file, "entry/data", q, [i, 2 * i], I_axes=["Time", "Q"])
        with h5py.File("image.h5", "w") as file:
            data(file, "entry/data", [q, q], [i, i], I_axes="Q,Q")
        with h5py.File("raw.h5", "w") as file:
            file["frame_numbers"] = q
        with h5py.File("loop.h5", "w") as file:
            file["entry"] = h5py.SoftLink("/entry")
        """).Succeeded();

    private static FormattableString Idata(SaxsPoint p) =>
        $"<Idata><Q unit='1/nm'>{p.Q}</Q><I unit='1/cm'> {p.Intensity} </I><Idev>{p.Error}</Idev><Qdev/></Idata>";
}
