<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented dataset. -->
<eml:eml xmlns:eml="https://eml.ecoinformatics.org/eml-2.2.0" packageId="nests.1.1" system="example">
  <dataset>
    <title>Nest sites of a protected falcon</title>
    <creator id="contact">
      <individualName><givenName>Odile</givenName><surName>Varnhagen</surName></individualName>
      <organizationName>Brackish Bay Observatory</organizationName>
    </creator>
    <pubDate>2023-08-30</pubDate>
    <abstract><para>Exact locations of occupied nests. Not for release.</para></abstract>
    <keywordSet>
      <keyword>raptors</keyword>
    </keywordSet>
    <licensed>
      <licenseName>Creative Commons Attribution 4.0 International</licenseName>
      <url>https://creativecommons.org/licenses/by/4.0/</url>
    </licensed>
    <coverage>
      <geographicCoverage>
        <geographicDescription>Cliffs above Brackish Bay</geographicDescription>
        <boundingCoordinates>
          <westBoundingCoordinate>-124.07</westBoundingCoordinate>
          <eastBoundingCoordinate>-124.07</eastBoundingCoordinate>
          <northBoundingCoordinate>44.81</northBoundingCoordinate>
          <southBoundingCoordinate>44.81</southBoundingCoordinate>
        </boundingCoordinates>
      </geographicCoverage>
    </coverage>
    <contact><references>contact</references></contact>
  </dataset>
</eml:eml>
