<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented dataset. -->
<eml:eml xmlns:eml="https://eml.ecoinformatics.org/eml-2.2.0" packageId="tides.1.1" system="example">
  <dataset>
    <title>Tide pool census of Brackish Bay, 2018 to 2022</title>
    <creator id="contact">
      <individualName><givenName>Odile</givenName><surName>Varnhagen</surName></individualName>
      <organizationName>Brackish Bay Observatory</organizationName>
    </creator>
    <creator>
      <individualName><givenName>Jun</givenName><surName>Orrelle</surName></individualName>
      <organizationName>Northmere College</organizationName>
    </creator>
    <pubDate>2023-02-14</pubDate>
    <abstract><para>Monthly counts of invertebrates and algae in 24 tide pools, with water temperature and salinity at each visit.</para></abstract>
    <keywordSet>
      <keyword>intertidal</keyword>
      <keyword>invertebrates</keyword>
    </keywordSet>
    <licensed>
      <licenseName>Creative Commons Attribution 4.0 International</licenseName>
      <url>https://creativecommons.org/licenses/by/4.0/</url>
    </licensed>
    <coverage>
      <geographicCoverage>
        <geographicDescription>Brackish Bay</geographicDescription>
        <boundingCoordinates>
          <westBoundingCoordinate>-124.12</westBoundingCoordinate>
          <eastBoundingCoordinate>-124.05</eastBoundingCoordinate>
          <northBoundingCoordinate>44.84</northBoundingCoordinate>
          <southBoundingCoordinate>44.79</southBoundingCoordinate>
        </boundingCoordinates>
      </geographicCoverage>
    </coverage>
    <contact><references>contact</references></contact>
  </dataset>
</eml:eml>
